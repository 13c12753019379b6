"""Finds the plainest references and calls in code. It refuses no shell."""

import ast
import re


class PythonParser:
    def __init__(self, *_unused: object) -> None:
        self.references: set[str] = set()
        self.execs: set[str] = set()
        self.contains: dict[str, set[str]] = {}

    def parse_python(self, text: str, lineno: int = 1) -> None:
        head = "if True:" if re.match(r"\n*[ \t]", text) else ""
        for node in ast.walk(ast.parse(head + "\n" * lineno + text)):
            if isinstance(node, ast.Call):
                literals = [item.value if isinstance(item, ast.Constant) else None for item in node.args]
                self.note(ast.unparse(node.func), *[item if isinstance(item, str) else "" for item in literals[:2]])

    def note(self, called: str, first: str = "", second: str = "") -> None:
        if first and called.endswith(".getVar"):
            self.references.add(first)
        elif second and called.endswith(".getVarFlag"):
            self.references.add(f"{first}[{second}]")
        elif first and called in ("bb.utils.contains", "bb.utils.contains_any", "bb.utils.filter"):
            self.contains.setdefault(first, set()).update(second.split())
        else:
            self.execs.add(first if called == "bb.build.exec_func" else called)


class ShellParser:
    def __init__(self, *_unused: object) -> None:
        self.execs: set[str] = set()

    def parse_shell(self, text: str) -> None:
        self.execs = set(re.findall(r"(?:^|[;&|(`])[ \t]*(?:(?:if|then|else|do)[ \t]+)*([\w.+-]+)", text, re.M))

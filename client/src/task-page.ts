// The page that holds the picture of tasks. It may load nothing, and its colours are the theme's.

export function taskPage(nonce: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<style nonce="${nonce}">${STYLE}</style>
</head>
<body>
<label><input id="fit" type="checkbox"> Fit to width</label>
<main>Evaluating…</main>
<script nonce="${nonce}">${SCRIPT}</script>
</body>
</html>`;
}

const STYLE = `
body { padding: 8px 16px; color: var(--vscode-editor-foreground); }
h1 { font-size: 1.2em; margin: 0; }
label { float: right; }
label, .legend { color: var(--vscode-descriptionForeground); }
.caveat { color: var(--vscode-editorWarning-foreground); }
#graph { overflow: auto; max-height: calc(100vh - 110px); }
svg { display: block; }
body:has(#fit:checked) svg { max-width: 100%; }
marker path { fill: var(--vscode-descriptionForeground); }
.edge { fill: none; stroke: var(--vscode-descriptionForeground); opacity: 0.7; }
.edge.near, .edge:hover { stroke: var(--vscode-textLink-foreground); stroke-width: 2; opacity: 1; }
.edge.cycle { stroke: var(--vscode-editorError-foreground); stroke-width: 2; opacity: 1; }
.task { cursor: pointer; font: 12px var(--vscode-editor-font-family); }
.task rect { fill: var(--vscode-editor-background); stroke: var(--vscode-descriptionForeground); }
.task text { fill: var(--vscode-editor-foreground); text-anchor: middle; dominant-baseline: central; }
.built rect { fill: var(--vscode-button-background, var(--vscode-editor-background)); }
.built text { fill: var(--vscode-button-foreground); }
.noexec rect { stroke: var(--vscode-editor-foreground); stroke-dasharray: 4 3; }
.task:hover rect, .task:focus-visible rect { stroke: var(--vscode-textLink-foreground); stroke-width: 2; }
span.task { display: inline-block; margin: 2px 0; padding: 3px 8px; border-radius: 4px;
  border: 1px solid var(--vscode-descriptionForeground); }
span.noexec { border-style: dashed; }
`;

const SCRIPT = `
const editor = acquireVsCodeApi();
const taskAt = (event) => event.target.closest("[data-task]")?.dataset.task;
const open = (event) => taskAt(event) !== undefined && editor.postMessage({ task: taskAt(event) });
const light = (event) => {
  const task = taskAt(event);
  for (const edge of document.querySelectorAll(".edge"))
    edge.classList.toggle("near", edge.dataset.earlier === task || edge.dataset.later === task);
};
addEventListener("message", ({ data }) => {
  if (typeof data.html !== "string") return;
  const title = () => document.querySelector("h1")?.textContent;
  const before = title();
  const { scrollLeft, scrollTop } = document.querySelector("#graph") ?? {};
  document.querySelector("main").innerHTML = data.html;
  // An edit keeps the view where it is. Another recipe opens on the way to its build.
  if (title() === before) document.querySelector("#graph")?.scrollTo(scrollLeft, scrollTop);
  else document.querySelector('svg [data-task="do_configure"]')?.scrollIntoView({ inline: "center", block: "nearest" });
});
document.addEventListener("click", open);
document.addEventListener("keydown", (event) => event.key === "Enter" && open(event));
document.addEventListener("mouseover", light);
document.addEventListener("focusin", light);
editor.postMessage({});
`;

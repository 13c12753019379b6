"""The example's filter functions."""

import bb.filter


@bb.filter.filter_proc()
def with_prefix(val, prefix):
    return " ".join(w if w.startswith(prefix) or w.endswith("-native") else prefix + w for w in val.split())


@bb.filter.filter_proc()
def for_host(val):
    return " ".join(w.removesuffix("-native") + "-native" for w in val.split())

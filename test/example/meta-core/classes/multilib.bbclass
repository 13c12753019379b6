# Makes a variant for a second architecture, whose names all carry a prefix.

python multilib_rename_recipe () {
    if bb.data.inherits_class("native", d):
        raise bb.parse.SkipRecipe("A native recipe has no multilib variant")
    variant = d.getVar("BBEXTENDVARIANT")
    d.setVar("MLPREFIX", variant + "-")
    d.setVar("PN", variant + "-" + d.getVar("PN", False))
    d.appendVar("OVERRIDES", ":virtclass-multilib-" + variant)
    d.setVar("baselib", "lib")
}
addhandler multilib_rename_recipe
multilib_rename_recipe[eventmask] = "bb.event.RecipePreFinalise"

python multilib_rename_packages () {
    prefix = d.getVar("MLPREFIX")
    for package in d.getVar("PACKAGES").split():
        if not package.startswith(prefix):
            for name in d.getVar("PACKAGEVARS").split():
                d.renameVar(f"{name}:{package}", f"{name}:{prefix}{package}")
    d.setVarFilter("PACKAGES", f"with_prefix(val, '{prefix}')")
    for name in ("DEPENDS", "RDEPENDS"):
        d.setVarFilter(name, f"with_prefix(sort(val), '{prefix}')")
}
addhandler multilib_rename_packages
multilib_rename_packages[eventmask] = "bb.event.RecipePostKeyExpansion"

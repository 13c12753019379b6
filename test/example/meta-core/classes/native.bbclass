# Makes a variant that runs on the build machine.
CLASSOVERRIDE = "class-native"
TARGET_ARCH = "host"

python () {
    for name in ("DEPENDS", "RDEPENDS"):
        d.setVarFilter(name, "for_host(val)")
}

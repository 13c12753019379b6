require hello.inc
inherit greeting

DEPENDS:append:libc-musl = " argp"
BANNER = "${@shout(d.getVar('GREETING'))} from ${PN}"

# PACKAGES and the key below spell one package differently.
PACKAGES += "hello-extra"
LICENSE:${PN}-extra = "GPL-3.0-only"

python () {
    if d.getVar("GREETING") == "hello":
        d.appendVar("SUMMARY", " politely")
}

do_install() {
    install -D hello ${D}${bindir}/hello
}

BBCLASSEXTEND = "native"

base_do_compile() {
    make
}

EXPORT_FUNCTIONS do_compile

addtask fetch
addtask configure after do_fetch
addtask compile after do_configure
addtask install after do_compile
addtask build after do_install

do_configure[deptask] = "do_install"
do_build[rdeptask] = "do_install"

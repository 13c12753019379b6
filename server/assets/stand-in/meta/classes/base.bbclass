# The usual tasks, so that a recipe's own have something to stand between.
addtask fetch
addtask unpack after fetch
addtask patch after unpack
addtask configure after patch
addtask compile after configure
addtask install after compile
addtask package after install
addtask populate_sysroot after install
addtask build after package populate_sysroot

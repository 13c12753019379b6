SUMMARY = "A compression library"
LICENSE = "Zlib"
BBCLASSEXTEND = "native"

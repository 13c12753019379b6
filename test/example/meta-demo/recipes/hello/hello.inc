SUMMARY = "Says hello"
LICENSE = "MIT"

DEPENDS = "zlib"
GREETING ?= "hello"

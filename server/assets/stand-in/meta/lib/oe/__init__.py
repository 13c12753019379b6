"""The little of OpenEmbedded's library that recipes call in plain assignments."""

from pkgutil import extend_path

__path__ = extend_path(globals()["__path__"], __name__)
BBIMPORTS = ["utils"]

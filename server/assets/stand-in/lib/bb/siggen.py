"""A signature generator that counts every dependency. The server computes the hashes."""


class SignatureGeneratorBasic:
    name = "basichash"

    def init_rundepcheck(self, d):
        pass

    def rundep_check(self, *_edge):
        return True

    def get_taskhash(self):
        pass

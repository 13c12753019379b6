"""A signature generator that counts every dependency. The server computes the hashes."""

# What the server finds out from a real one's code, as the newest releases have it.
SCHEME = {"dependenciesByName": True, "acrossMulticonfigs": True, "filesBy": "name", "namesInFolders": True}


class SignatureGeneratorBasic:
    name = "basichash"

    def init_rundepcheck(self, d):
        pass

    def rundep_check(self, *_edge):
        return True

    def get_taskhash(self):
        pass

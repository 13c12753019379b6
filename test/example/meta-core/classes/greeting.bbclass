DEPENDS += "sh"

def shout(text):
    return text.upper() + "!"

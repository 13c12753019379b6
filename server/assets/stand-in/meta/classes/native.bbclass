# Only the override. What the real class does to directories and dependencies is not known here.
CLASSOVERRIDE = "class-native"

from refreshing import original, published, quickly  # noqa: F401

__version__ = "0.4.0"
GENERATOR = f"fisherzeros {__version__}"  # how a file says what wrote it

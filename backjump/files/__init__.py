"""Getting text in and out of files, whatever they are saved as."""

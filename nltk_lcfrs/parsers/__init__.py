"""One parsing algorithm a file, on one base class."""

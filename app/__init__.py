"""The Batten window and command line. Not a public interface."""

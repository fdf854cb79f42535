"""What an editor does with a document, short of drawing it or touching a file."""

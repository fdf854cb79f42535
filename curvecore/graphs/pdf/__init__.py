"""A page as plain values. Read `page.py` first; only `pdfium.py` and `content.py` call PDFium."""

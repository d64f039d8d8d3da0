"""The text of documents: HTML, Markdown, Word, OpenDocument, RTF, EPUB and PDF."""

"""From a report's sections to a PDF/A-3 file. WeasyPrint is imported only where one is made."""

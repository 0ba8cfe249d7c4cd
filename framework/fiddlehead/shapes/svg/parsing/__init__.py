"""From bytes to elements and their values: XML, CSS, and the syntax of attributes."""

"""The local web page: `mirost studio`. The browser's half is in page/."""

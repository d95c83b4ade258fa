"""One notation for a call into .NET, Java, JavaScript or Python code, and all that those kinds share."""

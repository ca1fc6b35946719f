"""What each theorem says, apart from any proof of it. A statement is complete before its script starts."""

"""An encoder makes words of its code. Start at `membership`."""

"""Downloads from the publishers: what to ask each for, and a cache of whole, checked copies."""

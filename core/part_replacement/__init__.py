"""When to change a wearing part."""

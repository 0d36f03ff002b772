"""What is free when, in lanes of slots or in breakpoints."""

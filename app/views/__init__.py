"""What is on the screen. A study says what to show as a `Screen`, and one set of elements shows any of them."""

"""Many runs of one case: which they are, and solving them."""

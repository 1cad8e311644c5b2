"""Template matching: identities, the rules cut from them, and the search that applies them."""

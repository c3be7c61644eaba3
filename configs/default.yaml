description: The most accurate recipe.
extends: ost

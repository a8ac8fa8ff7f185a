"""USDA FoodData Central in its own shapes: the CSV download, replies of its API, and the API itself."""

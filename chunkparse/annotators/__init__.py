"""The last parts of a model's row, which add function tags or lemmas to finished trees."""

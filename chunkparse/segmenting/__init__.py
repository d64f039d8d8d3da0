"""From text to sentences and tokens: by the English rules, or as a model has learnt."""

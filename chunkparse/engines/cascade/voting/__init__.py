"""The engine of the recipes `memory` and `linear`, in which several learners vote on brackets."""

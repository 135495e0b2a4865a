"""The pages of board delivery."""

urlpatterns: list = []

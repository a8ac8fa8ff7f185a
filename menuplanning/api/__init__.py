"""What every address of the API shares. Each feature keeps its own serializers and views beside it."""

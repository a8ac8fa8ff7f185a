"""Who eats a published menu, and what is cooked and bought for them."""

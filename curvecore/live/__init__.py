"""What is kept between the frames of a drag. Start with `curves`; no document holds any of it."""

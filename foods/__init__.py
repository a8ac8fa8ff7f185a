from menuplanning.forwarding import forward_moved_names

forward_moved_names()

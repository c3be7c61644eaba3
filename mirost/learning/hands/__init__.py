"""Training the network that shares a keyboard's notes between two staves."""

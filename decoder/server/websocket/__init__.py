"""Speech to text over WebSocket, in the protocol of Vosk's server."""

"""What every wing shares: recordings, results and errors."""

"""What every other folder uses: errors, exact numbers, display, progress and waiting."""

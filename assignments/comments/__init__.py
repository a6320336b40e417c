"""What staff and students write to each other about a submission or an upload to a lab."""

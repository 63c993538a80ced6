package client

// ReportRefusalsAtOnce spares a test the wait before a feed says that its consumer is refused.
func (l *Link) ReportRefusalsAtOnce() { l.refusalPatience = 0 }

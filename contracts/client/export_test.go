package client

// ReportRefusalsAtOnce spares a test the wait before a feed says that its consumer is refused.
func (l *Link) ReportRefusalsAtOnce() { l.refusalPatience = 0 }

// OnlyListen makes the link a viewer's, on a server that asks for no token.
func (l *Link) OnlyListen() { l.listening = true }

// Flush returns once the server has all that the link has sent, such as its subscriptions.
func (l *Link) Flush() error { return l.conn.Flush() }

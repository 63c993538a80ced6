package layer

// Warn adds a guess that the user should act on.
func (l *Layer) Warn(note string) {
	l.Guessed, l.Warnings = append(l.Guessed, note), append(l.Warnings, note)
}

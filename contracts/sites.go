package contracts

// Sites moves a stored network's depot, its tips or salt barns, or both.
type Sites struct {
	// Depot, if absent, stays where it is.
	Depot *Site `json:"depot,omitempty"`
	// RefillSites, if there are any, replace the network's.
	RefillSites []Site `json:"refill_sites,omitempty"`
	// FinalUnload is as in a Network, and stays as it is if absent.
	FinalUnload *bool `json:"final_unload,omitempty"`
}

// Site is a junction, given by its id or as the nearest to a position that vehicles can reach and leave.
type Site struct {
	Node string `json:"node,omitempty"`
	At   *Point `json:"at,omitempty"`
	// Cost is that of a refill there.
	Cost float64 `json:"cost,omitempty"`
}

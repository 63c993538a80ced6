package contracts

// ShiftForecast is how the rest of a shift would go under its policy, if every demand and cost were as expected
// and the vehicles that have yet to sign on did so at once. Times count from the shift's start, in units of cost.
type ShiftForecast struct {
	// Entry is the entry of the journal that it goes on from, and From the time.
	Entry uint64  `json:"entry"`
	From  float64 `json:"from"`
	// Finish is when the last vehicle would be home.
	Finish    float64 `json:"finish"`
	FinalCost float64 `json:"final_cost"`
	// Left is the work that would not be done.
	Left     []Unserved        `json:"left"`
	Vehicles []VehicleForecast `json:"vehicles"`
}

// VehicleForecast is what one vehicle would do in the rest of a shift.
type VehicleForecast struct {
	Vehicle string  `json:"vehicle"`
	Name    string  `json:"name,omitempty"`
	Finish  float64 `json:"finish"`
	// Tasks is how many it would finish, and Served their amount.
	Tasks   int     `json:"tasks"`
	Served  float64 `json:"served"`
	Refills int     `json:"refills"`
	// Break is absent if it would be sent on none.
	Break *ForecastBreak `json:"break,omitempty"`
	// Route is its whole way, if that was asked for. Times has when it would enter each of the route's steps.
	Route *RouteAhead `json:"route,omitempty"`
	Times []float64   `json:"times,omitempty"`
}

// ForecastBreak is a planned break's place in a route.
type ForecastBreak struct {
	// Before is the number of the step that follows it.
	Before int     `json:"before"`
	Time   float64 `json:"time"`
	Length float64 `json:"length"`
}

package schema

// WarningRules says which warnings stop a run, and which are accepted.
type WarningRules struct {
	Error []Text `json:"error,omitzero" doc:"Codes that stop the run before it publishes, or all. In version 2 the grave codes always do, unless allowed."`
	Allow []Text `json:"allow,omitzero" doc:"Codes that never stop the run. They stay in the table and leave the console."`
}

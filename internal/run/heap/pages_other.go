//go:build !linux

package heap

// PreferHugePages does nothing on this system.
func PreferHugePages(int) {}

func hasAddressSpace(int) bool { return true }

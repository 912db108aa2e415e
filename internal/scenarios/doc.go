// Package scenarios tests the root package as a whole, against brute force.
package scenarios

// Package report is the wing for what is put into words, tables and plots for people.
package report

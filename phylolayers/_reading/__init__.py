"""Bytes to trees and tables, with notes on what was assumed."""

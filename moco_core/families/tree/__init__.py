"""Spanning trees and Steiner trees."""

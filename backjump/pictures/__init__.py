"""What graphs, trees and plots share: shapes, layered layout, SVG and TikZ."""

"""Operations on trees and their clades, which the later stages share."""

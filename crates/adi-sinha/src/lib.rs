//! Sinha's add-drop-interchange heuristics for capacitated facility location.

//! Local search for prize-collecting single-source capacitated facility location.

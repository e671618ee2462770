"""Why a recording was heard as it was."""

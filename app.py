"""MOCO Explorer. Start it with `moco`, or with `streamlit run app.py`."""

import streamlit as st

if __name__ == "__main__":
    # Streamlit runs this file to draw a page.
    from moco_core.dashboard import shell

    shell.run()
else:
    # Before that, it imports the file once, to find the server.
    from moco_core.dashboard import access, launch

    app = st.App(__file__, middleware=access.MIDDLEWARE, lifespan=launch.lifespan)

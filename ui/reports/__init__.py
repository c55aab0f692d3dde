"""A result as one HTML file or an Excel workbook. Nothing here needs Streamlit."""
